package lacevm;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.util.Objects;

/** A processor as the native library calls it. */
record Callback(Processor processor, boolean isPure) {
    private record Failure(Throwable thrown, String message) {}

    /** The last failure of a processor on this thread. */
    private static final ThreadLocal<Failure> LAST = new ThreadLocal<>();

    /** Gives one field, the result, or two: an empty one and a message. */
    byte[] call(byte[] input) {
        try {
            String result = processor.process(new String(input, UTF_8));
            return new Fields().add(Objects.requireNonNull(result, "the processor returned null")).pack();
        } catch (Throwable thrown) {
            if (thrown instanceof InterruptedException) {
                Thread.currentThread().interrupt();
            }
            String message = new String(thrown.toString().lines().findFirst().orElse("").getBytes(UTF_8), UTF_8);
            LAST.set(new Failure(thrown, message));
            return new Fields().add("").add(message).pack();
        }
    }

    /** What a processor threw, if it led to the error with this message, or else null. */
    static Throwable takeCause(String message) {
        Failure failure = LAST.get();
        LAST.remove();
        // One that the message does not quote is left from a pure processor, on text that was never drawn.
        return failure != null && message.contains(failure.message) ? failure.thrown : null;
    }
}
