package lacevm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.lang.ref.Cleaner;
import java.lang.ref.Reference;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.function.LongFunction;

/**
 * A compiled source. Any number of threads may render with it at once.
 *
 * <p>A source or an item that fails throws {@link LacevmException}, and a closed program {@link IllegalStateException}.
 */
public final class Program implements AutoCloseable {
    private static final Cleaner CLEANER = Cleaner.create();

    private final Handle handle;
    private final Cleaner.Cleanable cleanable;
    private final Language language;
    private final List<String> warnings;

    private Program(long address) {
        handle = new Handle(address);
        List<String> fields = Fields.unpack(Native.describe(address));
        language = Language.valueOf(fields.get(0).toUpperCase(Locale.ROOT));
        warnings = List.copyOf(fields.subList(1, fields.size()));
        cleanable = CLEANER.register(this, handle::close);
    }

    /** Compiles a Copperlace grammar with the default options. */
    public static Program compile(String source) {
        return compile(source, new CompileOptions());
    }

    /** Compiles a string. With no language it follows the extension of the name, and with neither it is Copperlace. */
    public static Program compile(String source, CompileOptions options) {
        return new Program(options.compile(source, false));
    }

    /** Compiles a file with the default options, in the language that its extension tells. */
    public static Program compileFile(Path path) {
        return compileFile(path, new CompileOptions());
    }

    /** Compiles a file. */
    public static Program compileFile(Path path, CompileOptions options) {
        return new Program(options.compile(path.toFile().getPath(), true));
    }

    /** Renders a rule with a random seed and no inputs. */
    public String render(String rule) {
        return render(rule, 0, new RenderOptions());
    }

    /** Renders item 0 of a rule. */
    public String render(String rule, RenderOptions options) {
        return render(rule, 0, options);
    }

    /** Renders the item with an unsigned index. A structured rule gives JSON, and a template ignores the rule. */
    public String render(String rule, long index, RenderOptions options) {
        return new String(use(address -> Native.render(address, options.request(rule), index)), UTF_8);
    }

    /** Renders {@code count} items in one call, from the unsigned index {@code start} on. */
    public List<String> batch(String rule, long start, int count, RenderOptions options) {
        if (count < 0) {
            throw new IllegalArgumentException("count is negative: " + count);
        }
        return use(address -> {
            List<String> items = new ArrayList<>();
            Native.batch(address, options.request(rule), start, count, items);
            return items;
        });
    }

    /** Whether a rule is an object, so that each of its items is JSON. */
    public boolean isStructured(String rule) {
        return use(address -> Native.isStructured(address, new Fields().add(rule).pack()));
    }

    /** The language of the source. */
    public Language language() {
        return language;
    }

    /** What was odd about the files, such as an encoding that had to be guessed. */
    public List<String> warnings() {
        return warnings;
    }

    /** Frees the native memory, once the calls under way have ended. Closing again does nothing. */
    @Override
    public void close() {
        cleanable.clean();
    }

    <T> T use(LongFunction<T> call) {
        try {
            return handle.use(call);
        } finally {
            // Or the cleaner could close the handle before the call has begun.
            Reference.reachabilityFence(this);
        }
    }
}
