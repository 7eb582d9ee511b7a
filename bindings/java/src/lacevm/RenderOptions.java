package lacevm;

import static java.util.Objects.requireNonNull;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * What to render with. Each method changes this object and returns it, and a wrong value is reported on rendering.
 * Threads may share one that none of them changes.
 */
public final class RenderOptions {
    private final Map<String, String> options = new LinkedHashMap<>();
    private final Map<String, String> inputs = new LinkedHashMap<>();
    private List<String> args = List.of();

    /** The default options, with which each call has a random seed. */
    public RenderOptions() {}

    /** Sets the seed. It is unsigned, as {@link Long#parseUnsignedLong(String)} reads the command line's. */
    public RenderOptions seed(long seed) {
        return set("seed", Long.toUnsignedString(seed));
    }

    /** Gives an input its text, in place of any it had. It hides a rule or a variable of that name. */
    public RenderOptions input(String name, String value) {
        inputs.put(requireNonNull(name), requireNonNull(value));
        return this;
    }

    /** Does the same for each entry of a map. */
    public RenderOptions inputs(Map<String, String> inputs) {
        inputs.forEach(this::input);
        return this;
    }

    /** Gives a template its variables, as a JSON object. */
    public RenderOptions data(String json) {
        return set("data", json);
    }

    /** Gives a Capy library the script to transpile. */
    public RenderOptions script(String script) {
        return set("script", script);
    }

    /** Sets the arguments of that script. */
    public RenderOptions args(List<String> args) {
        this.args = List.copyOf(args);
        return this;
    }

    /** Lets a Copperlace rule be entered this many more times while it is open. With 0 that is an error. */
    public RenderOptions maxRecursionDepth(int depth) {
        return set("max_recursion_depth", depth);
    }

    /** Writes a structured rule's JSON on one line. */
    public RenderOptions compactJson(boolean compact) {
        return set("compact_json", compact);
    }

    /** Makes a batch count distinct items only. */
    public RenderOptions unique(boolean unique) {
        return set("unique", unique);
    }

    /** Sets the most threads for a batch. The default is 0, one a core, or 1 if the program has custom processors. */
    public RenderOptions threads(int threads) {
        return set("threads", threads);
    }

    byte[] request(String rule) {
        Fields fields = new Fields().add(rule).addAll("option", options).addAll("input", inputs);
        args.forEach(arg -> fields.add("option", "arg", arg));
        return fields.pack();
    }

    private RenderOptions set(String name, Object value) {
        options.put(name, value.toString());
        return this;
    }
}
