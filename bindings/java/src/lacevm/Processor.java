package lacevm;

/**
 * A custom processor. It runs on the thread that renders or compiles, and on others only in a batch that sets
 * {@link RenderOptions#threads}. It may render, also with the program that called it.
 */
@FunctionalInterface
public interface Processor {
    /** Gives the result for a text. What it throws becomes the cause of a {@link LacevmException}. */
    String process(String text) throws Exception;
}
