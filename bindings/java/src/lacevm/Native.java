package lacevm;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;

/** The native library. A request is {@link Fields}: a source, a path or a rule, and then settings. */
final class Native {
    static {
        String path = System.getProperty("lacevm.library");
        if (path == null) {
            loadFromJar();
        } else {
            System.load(Path.of(path).toAbsolutePath().toString());
        }
    }

    private Native() {}

    /** Gives a new handle. Each processor in the request has a callback, in order. The grammar is a handle, or 0. */
    static native long compile(byte[] request, boolean isFile, Callback[] callbacks, long grammar);

    /** Gives fields: the language, then the warnings. */
    static native byte[] describe(long handle);

    /** Gives UTF-8. */
    static native byte[] render(long handle, byte[] request, long index);

    static native void batch(long handle, byte[] request, long start, long count, List<String> items);

    static native boolean isStructured(long handle, byte[] request);

    static native void free(long handle);

    /** The library calls this with each piece of a batch. */
    private static void addAll(List<String> items, byte[] fields) {
        items.addAll(Fields.unpack(fields));
    }

    /** The library calls this with an error. */
    private static void fail(byte[] fields) {
        throw new LacevmException(Fields.unpack(fields));
    }

    private static void loadFromJar() {
        String system = System.getProperty("os.name").split(" ")[0].toLowerCase(Locale.ROOT);
        String platform = system + "-" + System.getProperty("os.arch");
        String name = System.mapLibraryName("lacevm_jni");
        try (InputStream library = Native.class.getResourceAsStream("/META-INF/native/" + platform + "/" + name)) {
            if (library == null) {
                throw new UnsatisfiedLinkError(
                        "this jar has no library for " + platform + ": build one, and name it in -Dlacevm.library");
            }
            // A folder of its own, which only this user can write to.
            Path folder = Files.createTempDirectory("lacevm");
            Path copy = folder.resolve(name);
            try {
                Files.copy(library, copy);
                System.load(copy.toAbsolutePath().toString());
            } finally {
                copy.toFile().delete();
                folder.toFile().delete();
            }
        } catch (IOException error) {
            throw new UnsatisfiedLinkError("cannot unpack " + name + " (or name a copy in -Dlacevm.library): " + error);
        }
    }
}
