package lacevm;

/** How a template's own text is trimmed. Cottle trims each run of text between two delimiters. */
public enum Trim {
    /** Nothing. This is Codepurify's default. */
    NOTHING,
    /** Cottle's default: drops a line break at each end of a run, with the indentation that follows it. */
    BLANK_LINES,
    /** For Cottle: drops white space from both ends of a run. */
    ENCLOSING,
    /** For Cottle: makes two or more white space characters into one space. */
    REPEATED,
    /** For Codepurify: drops a line that holds only a block tag or a comment. */
    BLOCK_LINES
}
