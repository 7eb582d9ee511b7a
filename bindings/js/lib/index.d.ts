export type Language = "copperlace" | "tracery" | "cottle" | "copper" | "codepurify" | "capy";

/** A whole number from 0 to 2^64 - 1. From 2^53 on it has to be a bigint. */
export type Unsigned = number | bigint;

export type Json = null | boolean | number | string | Json[] | { [key: string]: Json };

/** Changes the text in a pipe. What it throws fails the item, and becomes the `cause` of the error. */
export type Processor = (text: string) => string;

type Named<T> = Readonly<Record<string, T>> | ReadonlyMap<string, T>;

export interface CompileOptions {
  /** By default the extension of `name` tells, and a source with no name is Copperlace. */
  language?: Language;
  /** What messages call the source. */
  name?: string;
  /** Files that the source can include, by path. */
  files?: Named<string>;
  /** Processors that run each time a pipe reaches them. Each replaces any builtin of its name. */
  processors?: Named<Processor>;
  /** Processors whose result depends on the text alone, and that may run once, ahead of rendering. */
  pureProcessors?: Named<Processor>;
  /** A grammar whose rules and processors a template can call. */
  grammar?: Program;
  /** Your own word forms for the English processors, as TOML. */
  words?: string;
  /** Makes Tracery's modifiers give correct English. */
  english?: boolean;
  /** Which whitespace a template drops. */
  trim?: "blank-lines" | "enclosing" | "repeated" | "block-lines" | "nothing";
  /** Cottle's three delimiters, with spaces between them. */
  delimiters?: string;
  /** Cottle's escape character, or "" for none. */
  escape?: string;
  /** On by default. It never changes an item or an error. */
  optimize?: boolean;
  /** Bytes in one source, or in the data. The default is 256 MiB. */
  maxSource?: Unsigned;
  /** Bytes in one item, with its bindings and values. The default is 256 MiB. */
  maxMemory?: Unsigned;
  /** Calls open at once. The default is 10,000. */
  maxFrames?: Unsigned;
  /** Steps in one item. The default is 100 million. */
  maxSteps?: Unsigned;
}

interface CommonOptions {
  /** By default each call has a random one. */
  seed?: Unsigned;
  /** Text that takes the place of rules or variables. It is never read as a template. */
  inputs?: Named<string>;
  /** A template's variables, as an object or as its JSON. */
  data?: object | string;
  /** The script that a Capy library transpiles. */
  script?: string;
  /** The arguments of that script. */
  args?: readonly string[];
  /** How often a Copperlace rule may re-enter itself. */
  maxRecursionDepth?: Unsigned;
  /** Writes a structured rule's JSON on one line. */
  compactJson?: boolean;
}

export interface RenderOptions extends CommonOptions {
  /** Which item of the seed. The default is 0. */
  index?: Unsigned;
}

export interface BatchOptions extends CommonOptions {
  count: Unsigned;
  /** The index of the first item. The default is 0. */
  start?: Unsigned;
  /** Counts distinct items only. */
  unique?: boolean;
}

/** A compiled source. The rule is `origin` unless one is named; a template has no rules. */
export class Program {
  private constructor();

  readonly language: Language;
  /** What was odd about the source's files. */
  readonly warnings: string[];

  /** One item. That of a structured rule is JSON text. */
  render(options?: RenderOptions): string;
  render(rule: string, options?: RenderOptions): string;

  /** One item: parsed if the rule is structured, and otherwise its text. */
  value(options?: RenderOptions): Json;
  value(rule: string, options?: RenderOptions): Json;

  /** The items that `render` gives from index `start` on. */
  batch(options: BatchOptions): string[];
  batch(rule: string, options: BatchOptions): string[];

  /** Whether the rule is an object, so that its items are JSON. */
  isStructured(options?: RenderOptions): boolean;
  isStructured(rule: string, options?: RenderOptions): boolean;

  /** The bytecode that `render` would run. It is for people to read, and changes between releases. */
  disassemble(options?: RenderOptions): string;
  disassemble(rule: string, options?: RenderOptions): string;

  /** Frees the program's memory without waiting for the garbage collector. It cannot be used afterwards. */
  free(): void;
}

export class LacevmError extends Error {
  private constructor();

  /** Such as `syntax`, `unknown_name`, `processor`, `limit` or `usage`. Later releases may add kinds. */
  readonly kind: string;
  /** All the errors with their source lines, as the command line shows them. */
  readonly display: string;
  readonly file: string | undefined;
  /** From 1. */
  readonly line: number | undefined;
  /** From 1, in code points. */
  readonly column: number | undefined;
  /** The seed and the index of the item that failed, if one did. */
  readonly seed: bigint | undefined;
  readonly index: bigint | undefined;
}

/** Compiles a grammar or a template. */
export function compile(source: string, options?: CompileOptions): Program;

export {};
