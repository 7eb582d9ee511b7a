package lacevm;

import java.util.List;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;

/**
 * Why a source did not compile, or an item did not render. {@link #getMessage} shows all the errors with their source
 * lines, and the other methods describe the first.
 */
public final class LacevmException extends RuntimeException {
    private static final long serialVersionUID = 1;

    private final String kind;
    private final String message;
    // These are empty where the error has none.
    private final String file;
    private final String line;
    private final String column;
    private final String seed;
    private final String index;

    LacevmException(String kind, String message) {
        this(List.of("error: " + message, kind, message, "", "", "", "", ""));
    }

    LacevmException(List<String> fields) {
        super(fields.get(0), Callback.takeCause(fields.get(2)));
        kind = fields.get(1);
        message = fields.get(2);
        file = fields.get(3);
        line = fields.get(4);
        column = fields.get(5);
        seed = fields.get(6);
        index = fields.get(7);
    }

    /** What went wrong, such as "syntax", "limit" or "processor". Later releases may add kinds. */
    public String kind() {
        return kind;
    }

    /** The message alone. */
    public String message() {
        return message;
    }

    /** The file's path, or the name of a source that is no file, if the error has a place. */
    public Optional<String> file() {
        return line.isEmpty() ? Optional.empty() : Optional.of(file);
    }

    /** The line, from 1. */
    public OptionalInt line() {
        return position(line);
    }

    /** The column in code points, from 1. */
    public OptionalInt column() {
        return position(column);
    }

    /** The seed, unsigned, of the item that failed, if one did. */
    public OptionalLong seed() {
        return unsigned(seed);
    }

    /** The index, unsigned, of that item. */
    public OptionalLong index() {
        return unsigned(index);
    }

    private static OptionalInt position(String digits) {
        return digits.isEmpty() ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(digits));
    }

    private static OptionalLong unsigned(String digits) {
        return digits.isEmpty() ? OptionalLong.empty() : OptionalLong.of(Long.parseUnsignedLong(digits));
    }
}
