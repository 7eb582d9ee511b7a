package lacevm;

/** The language of a source. Later releases may add more. */
public enum Language {
    /** Copperlace grammars: HOCON, or TOML, JSON or properties when the source's name says so. */
    COPPERLACE,
    /** Tracery grammars. */
    TRACERY,
    /** Cottle templates. */
    COTTLE,
    /** Copper templates. */
    COPPER,
    /** Codepurify templates. */
    CODEPURIFY,
    /** Capy libraries. */
    CAPY
}
