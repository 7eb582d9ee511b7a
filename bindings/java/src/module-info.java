/** Generative grammars and text templates, compiled to bytecode. Start from {@link lacevm.Program}. */
module lacevm {
    exports lacevm;
}
