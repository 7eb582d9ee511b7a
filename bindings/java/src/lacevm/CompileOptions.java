package lacevm;

import static java.util.Objects.requireNonNull;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;

/**
 * The options of compilation. Each method changes this object and returns it, and a wrong value is reported on
 * compiling. By default a source may read no environment variable, and no file but those below its own folder.
 */
public final class CompileOptions {
    private final Map<String, String> options = new LinkedHashMap<>();
    private final Map<String, String> files = new LinkedHashMap<>();
    private final Map<String, Callback> processors = new LinkedHashMap<>();
    private final List<String> folders = new ArrayList<>();
    private Program grammar;

    /** The default options. */
    public CompileOptions() {}

    /** Sets the language, in place of the one that the file's extension or the name's tells. */
    public CompileOptions language(Language language) {
        return set("language", language);
    }

    /** Names a source that is not a file, for messages. The name's extension tells its language and format. */
    public CompileOptions name(String name) {
        return set("name", name);
    }

    /** Adds a processor, in place of any of that name, builtin or not. It runs each time a pipe reaches it. */
    public CompileOptions processor(String name, Processor processor) {
        processors.put(requireNonNull(name), new Callback(requireNonNull(processor), false));
        return this;
    }

    /** Adds a processor that depends on its input alone. It may run ahead of time, also on text that is never drawn. */
    public CompileOptions pureProcessor(String name, Processor processor) {
        processors.put(requireNonNull(name), new Callback(requireNonNull(processor), true));
        return this;
    }

    /** Lets a template call the rules and processors of a grammar, which may be closed once that is compiled. */
    public CompileOptions grammar(Program grammar) {
        this.grammar = requireNonNull(grammar);
        return this;
    }

    /** Supplies a file that sources can include, by its path from the main source's folder. */
    public CompileOptions file(String path, String text) {
        files.put(requireNonNull(path), requireNonNull(text));
        return this;
    }

    /** Sets the encoding of files that have no byte-order mark, by a label such as "shift_jis". */
    public CompileOptions encoding(String label) {
        return set("encoding", label);
    }

    /** Turns the optimiser on or off. It is on by default, and never changes an item or an error. */
    public CompileOptions optimize(boolean optimize) {
        return set("optimize", optimize);
    }

    /** Gives the English processors your own word forms, as TOML. */
    public CompileOptions words(String toml) {
        return set("words", toml);
    }

    /** Makes a Tracery grammar's modifiers give correct English. */
    public CompileOptions english(boolean english) {
        return set("english", english);
    }

    /** Sets how a template's own text is trimmed. */
    public CompileOptions trim(Trim trim) {
        return set("trim", trim.name().toLowerCase(Locale.ROOT).replace('_', '-'));
    }

    /** Sets what opens a block of Cottle commands, separates two, and closes the block. */
    public CompileOptions delimiters(String begin, String separator, String end) {
        return set("delimiters", String.join(" ", List.of(begin, separator, end)));
    }

    /** Sets the character that makes the next one in a Cottle template stand for itself, or "" for none. */
    public CompileOptions escape(String character) {
        return set("escape", character);
    }

    /** Turns the sandbox for HOCON on or off. Without it a grammar may include any file and read the environment. */
    public CompileOptions sandbox(boolean sandbox) {
        return set("sandbox", sandbox);
    }

    /** Lets sources read environment variables. */
    public CompileOptions allowEnv(boolean allow) {
        return set("allow_env", allow);
    }

    /** Lets sources read the files below a folder, too. */
    public CompileOptions allowRead(Path folder) {
        folders.add(folder.toString());
        return this;
    }

    /** Limits the bytes of one source, or of data. The default is 256 MiB. */
    public CompileOptions maxSource(long bytes) {
        return set("max_source", bytes);
    }

    /** Limits the bytes of one item, with its bindings and values. The default is 256 MiB. */
    public CompileOptions maxMemory(long bytes) {
        return set("max_memory", bytes);
    }

    /** Limits the calls open at once. The default is 10,000. */
    public CompileOptions maxFrames(long frames) {
        return set("max_frames", frames);
    }

    /** Limits the steps of one item. The default is 100 million. */
    public CompileOptions maxSteps(long steps) {
        return set("max_steps", steps);
    }

    /** Compiles a source, or the file at that path, and gives the native program's address. */
    long compile(String source, boolean isFile) {
        Fields fields = new Fields().add(source).addAll("option", options).addAll("file", files);
        folders.forEach(folder -> fields.add("option", "allow_read", folder));
        processors.forEach((name, each) -> fields.add(each.isPure() ? "pure_processor" : "processor", name, ""));
        byte[] request = fields.pack();
        Callback[] callbacks = processors.values().toArray(Callback[]::new);
        return grammar == null
                ? Native.compile(request, isFile, callbacks, 0)
                : grammar.use(address -> Native.compile(request, isFile, callbacks, address));
    }

    private CompileOptions set(String name, Object value) {
        options.put(name, value.toString());
        return this;
    }
}
