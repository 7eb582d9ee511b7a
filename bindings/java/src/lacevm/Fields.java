package lacevm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;

/** Lists of strings as they cross JNI: each is its length, in four big-endian bytes, and its UTF-8. */
final class Fields {
    private final List<byte[]> fields = new ArrayList<>();
    private int size;

    Fields add(String text) {
        // The encoder would put a question mark in its place.
        for (int at = 0; at < text.length(); at++) {
            if (Character.isSurrogate(text.charAt(at)) && Character.isBmpCodePoint(text.codePointAt(at++))) {
                throw new LacevmException("encoding", "a string has half of a surrogate pair at index " + (at - 1));
            }
        }
        byte[] bytes = text.getBytes(UTF_8);
        size = Math.addExact(size, Math.addExact(Integer.BYTES, bytes.length));
        fields.add(bytes);
        return this;
    }

    /** Adds a setting. Its kind says whether it is an option, an input, a file or a processor. */
    Fields add(String kind, String name, String value) {
        return add(kind).add(name).add(value);
    }

    Fields addAll(String kind, Map<String, String> settings) {
        settings.forEach((name, value) -> add(kind, name, value));
        return this;
    }

    byte[] pack() {
        ByteBuffer packed = ByteBuffer.allocate(size);
        fields.forEach(field -> packed.putInt(field.length).put(field));
        return packed.array();
    }

    static List<String> unpack(byte[] packed) {
        List<String> fields = new ArrayList<>();
        for (ByteBuffer rest = ByteBuffer.wrap(packed); rest.hasRemaining(); ) {
            int length = rest.getInt();
            fields.add(new String(packed, rest.position(), length, UTF_8));
            rest.position(rest.position() + length);
        }
        return fields;
    }
}
