import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.DataInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.OptionalLong;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.FutureTask;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.IntStream;
import lacevm.*;

/** Tests the jar. It runs in the root of the repository, and reads what golden_fields.py writes. */
final class Tests {
    private static final String PETS = "pet = [owl, fox], origin = \"{pet | uppercase}\"";

    public static void main(String[] args) throws Exception {
        goldenSeeds(new DataInputStream(System.in));
        anyTextSurvives();
        structuredRulesGiveJson();
        compileOptionsTakeEffect();
        batchesAndThreadsGiveTheSingleItems();
        processorsRunEachTimeUnlessPure();
        processorsFailAndRender();
        errorsHaveAKindAPlaceAndAnItem();
        closingIsSafe();
        System.out.println("the API tests pass");
    }

    private static void goldenSeeds(DataInputStream in) throws IOException {
        int cases = 0;
        for (String head; (head = field(in)) != null; cases++) {
            Language language = Language.valueOf(field(in).toUpperCase(Locale.ROOT));
            String source = field(in);
            String rule = field(in);
            long index = Long.parseUnsignedLong(field(in));
            String output = field(in);
            RenderOptions options = new RenderOptions();
            List<String> args = new ArrayList<>();
            for (int left = Integer.parseInt(head) - 5; left > 0; left -= 2) {
                String name = field(in);
                String value = field(in);
                switch (name) {
                    case "seed" -> options.seed(Long.parseUnsignedLong(value));
                    case "max_recursion_depth" -> options.maxRecursionDepth(Integer.parseInt(value));
                    case "compact_json" -> options.compactJson(Boolean.parseBoolean(value));
                    case "data" -> options.data(value);
                    case "script" -> options.script(value);
                    case "arg" -> args.add(value);
                    default -> options.input(name.substring(1), value);
                }
            }
            try (Program program = Program.compile(source, new CompileOptions().language(language))) {
                same(program.language(), language);
                same(program.render(rule, index, options.args(args)), output);
                same(program.batch(rule, index, 1, options), List.of(output));
            }
        }
        same(cases > 0, true);
        System.out.println(cases + " golden seeds pass");
    }

    private static String field(DataInputStream in) throws IOException {
        int length = 0;
        for (int digit; (digit = in.read()) != ':'; length = length * 10 + digit - '0') {
            if (digit < 0) {
                return null;
            }
        }
        return new String(in.readNBytes(length), UTF_8);
    }

    private static void anyTextSurvives() {
        String text = "a\0{b}𝄞";
        CompileOptions echo = new CompileOptions().processor("twice", input -> input + input);
        try (Program program = Program.compile("origin = \"🦉{word | twice}\"", echo)) {
            RenderOptions options = new RenderOptions().input("word", "first").inputs(Map.of("word", text));
            same(program.render("origin", options), "🦉" + text + text);
            same(program.batch("origin", 0, 1, options), List.of("🦉" + text + text));
            fails("encoding", "surrogate", () -> program.render("origin", options.input("word", "a\ud800")));
        }
    }

    private static void structuredRulesGiveJson() {
        try (Program program = Program.compile("name = Mia, origin { who = \"{name}\", age = 9 }")) {
            same(List.of(program.isStructured("origin"), program.isStructured("name")), List.of(true, false));
            same(program.render("origin", new RenderOptions().compactJson(true)), "{\"age\":9,\"who\":\"Mia\"}");
            same(program.warnings(), List.of());
        }
    }

    private static void compileOptionsTakeEffect() {
        CompileOptions options = new CompileOptions().file("pets.conf", "wolf = wolf");
        options.words("[pluralize]\nwolf = 'pack'").encoding("utf-8").optimize(false).english(true);
        options.sandbox(true).allowEnv(false).allowRead(Path.of("docs")).maxSource(100).maxMemory(1 << 20).maxFrames(100);
        Program grammar = Program.compile("include \"pets.conf\"\npet = \"{wolf | pluralize}\"", options);
        options = new CompileOptions().language(Language.COTTLE).grammar(grammar).maxSource(100);
        options.delimiters("«", "|", "»").escape("").trim(Trim.ENCLOSING);
        try (Program program = Program.compile(" «user.name»\\«rule('pet')» ", options)) {
            grammar.close();
            same(program.render("", new RenderOptions().data("{\"user\": {\"name\": \"Mia\"}}")), "Mia\\pack");
            fails("limit", "source limit", () -> program.render("", new RenderOptions().data(" ".repeat(200))));
        }
        for (Trim trim : Trim.values()) {
            Language language = trim == Trim.BLOCK_LINES ? Language.CODEPURIFY : Language.COTTLE;
            Program.compile("", new CompileOptions().language(language).trim(trim)).close();
        }
    }

    private static void batchesAndThreadsGiveTheSingleItems() {
        RenderOptions options = new RenderOptions().seed(7);
        try (Program program = Program.compileFile(Path.of("examples/story.conf"))) {
            IntStream indexes = IntStream.range(5, 3005).parallel();
            List<String> items = indexes.mapToObj(index -> program.render("origin", index, options)).toList();
            same(program.batch("origin", 5, 3000, options), items);
            same(program.batch("origin", 0, 0, options), List.of());
            fails("usage", "past the last index", () -> program.batch("origin", -1, 2, options));
            same(Set.copyOf(program.batch("name", 0, 8, options.unique(true))).size(), 8);
            fails("usage", "option of batches", () -> program.render("name", options));
        }
    }

    private static void processorsRunEachTimeUnlessPure() {
        AtomicInteger calls = new AtomicInteger();
        Set<Thread> threads = ConcurrentHashMap.newKeySet();
        Processor note = text -> {
            calls.incrementAndGet();
            threads.add(Thread.currentThread());
            return text + "!";
        };
        RenderOptions options = new RenderOptions().seed(1);
        try (Program pure = Program.compile(PETS, new CompileOptions().pureProcessor("uppercase", note));
                Program impure = Program.compile(PETS, new CompileOptions().processor("uppercase", note))) {
            List<String> items = pure.batch("origin", 0, 3000, options);
            same(Set.copyOf(items), Set.of("owl!", "fox!"));
            same(calls.getAndSet(0) < 10, true);
            same(impure.batch("origin", 0, 3000, options), items);
            same(List.of(calls.get(), threads), List.of(3000, Set.of(Thread.currentThread())));
            same(impure.batch("origin", 0, 3000, options.threads(3)), items);
        }
    }

    private static void processorsFailAndRender() {
        IOException cause = new IOException("no\nthanks");
        AtomicReference<Program> self = new AtomicReference<>();
        CompileOptions options = new CompileOptions().processor("nothing", text -> null);
        options.processor("inner", rule -> self.get().render(rule)).processor("refuse", text -> {
            throw cause;
        });
        String source = """
                a = b, b = c, l = loop, origin = "<{a | inner}>", loop = "{l | inner}"
                refused = "{a | refuse}", empty = "{a | nothing}"
                """;
        try (Program program = Program.compile(source, options)) {
            self.set(program);
            same(fails("processor", "IOException: no", () -> program.render("refused")).getCause(), cause);
            fails("processor", "IOException: no", () -> program.batch("refused", 0, 5, new RenderOptions()));
            fails("processor", "returned null", () -> program.render("empty"));
            fails("processor", "nested more than", () -> program.render("loop"));
            same(program.render("origin"), "<c>");
        }
    }

    private static void errorsHaveAKindAPlaceAndAnItem() {
        CompileOptions options = new CompileOptions().name("pets.conf").maxSteps(50);
        String source = "a = b\norigin = \"{a | shout}\"";
        LacevmException error = fails("unknown_processor", "shout", () -> Program.compile(source, options));
        same(error.file(), Optional.of("pets.conf"));
        same(List.of(error.line(), error.column()), List.of(OptionalInt.of(2), OptionalInt.of(16)));
        same(List.of(error.seed(), error.getMessage().contains("^^^^^")), List.of(OptionalLong.empty(), true));
        try (Program program = Program.compile("origin = \"a{origin}{origin}\"", options)) {
            RenderOptions deep = new RenderOptions().seed(-1).maxRecursionDepth(30);
            error = fails("limit", "step limit", () -> program.render("origin", 5, deep));
            same(List.of(error.seed(), error.index()), List.of(OptionalLong.of(-1), OptionalLong.of(5)));
        }
        same(fails("usage", "whole number", () -> Program.compile("", options.maxSteps(-1))).file(), Optional.empty());
        fails("io", "missing.conf", () -> Program.compileFile(Path.of("missing.conf")));
    }

    private static void closingIsSafe() throws Exception {
        CountDownLatch started = new CountDownLatch(1);
        CountDownLatch closed = new CountDownLatch(1);
        Program program = Program.compile(PETS, new CompileOptions().processor("uppercase", text -> {
            started.countDown();
            closed.await();
            return "late";
        }));
        FutureTask<List<String>> batch = new FutureTask<>(() -> program.batch("origin", 0, 2, new RenderOptions()));
        new Thread(batch).start();
        started.await();
        program.close();
        closed.countDown();
        same(batch.get(), List.of("late", "late"));
        program.close();
        thrown(IllegalStateException.class, () -> program.render("origin"));
        thrown(IllegalStateException.class, () -> Program.compile("", new CompileOptions().grammar(program)));
    }

    private static void same(Object actual, Object expected) {
        if (!Objects.equals(actual, expected)) {
            throw new AssertionError("wanted " + expected + ", and got " + actual);
        }
    }

    private static LacevmException fails(String kind, String part, Runnable call) {
        LacevmException error = thrown(LacevmException.class, call);
        if (!error.kind().equals(kind) || !error.message().contains(part)) {
            throw new AssertionError("wanted " + kind + ": " + part + ", and got " + error.kind(), error);
        }
        return error;
    }

    private static <T extends RuntimeException> T thrown(Class<T> type, Runnable call) {
        try {
            call.run();
        } catch (RuntimeException error) {
            return type.cast(error);
        }
        throw new AssertionError("wanted " + type.getName());
    }
}
