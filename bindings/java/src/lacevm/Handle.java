package lacevm;

import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.LongFunction;

/** A native program, which is freed once it is closed and the last call that uses it has ended. */
final class Handle {
    private static final int CLOSED = 1;
    private static final int CALL = 2;

    private final long address;
    /** {@code CALL} for each call under way, plus {@code CLOSED}. No call starts after that. */
    private final AtomicInteger state = new AtomicInteger();

    Handle(long address) {
        this.address = address;
    }

    <T> T use(LongFunction<T> call) {
        if (isClosed(state.getAndUpdate(now -> isClosed(now) ? now : now + CALL))) {
            throw new IllegalStateException("the program is closed");
        }
        try {
            return call.apply(address);
        } finally {
            if (state.addAndGet(-CALL) == CLOSED) {
                Native.free(address);
            }
        }
    }

    void close() {
        if (state.getAndUpdate(now -> now | CLOSED) == 0) {
            Native.free(address);
        }
    }

    private static boolean isClosed(int state) {
        return (state & CLOSED) != 0;
    }
}
