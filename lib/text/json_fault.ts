// Says where a text stops being JSON. Engines word this differently, and often leave the place out.

const SPACES = /[ \t\r\n]*/y;
const SCALAR = /(?:true|false|null|-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?)(?![\w.+-])/y;
// deno-lint-ignore no-control-regex
const PLAIN_LETTERS = /[^"\\\x00-\x1f]*/y;
const ESCAPE = /\\(?:["\\/bfnrt]|u[\da-fA-F]{4})/y;
const WORD = /[\w.+-]{1,30}|[^]/uy;

/** The first fault of a text that `JSON.parse` refused, with its line and column. The caller bounds the nesting. */
export function describeJsonFault(text: string): string {
  const walker = new Walker(text);
  const fault = walker.value() ?? walker.unexpected("the end of the text");
  return `${placeIn(text, walker.at)}: ${fault}`;
}

/** "line 3, column 7". */
export function placeIn(text: string, at: number): string {
  let [line, lineStart] = [1, 0];
  for (const { index, 0: ending } of text.slice(0, at).matchAll(/\r\n?|\n/g)) {
    line++;
    lineStart = index + ending.length;
  }
  return `line ${line}, column ${at - lineStart + 1}`;
}

/** Each method passes one piece of syntax and the spaces after it, or stops at a fault and gives that. */
class Walker {
  at = 0;

  constructor(private readonly text: string) {
    this.pass(SPACES);
  }

  value(): string | undefined {
    if (this.mark("[")) return this.list("]", () => this.value());
    if (this.mark("{")) return this.list("}", () => this.member());
    if (this.text[this.at] === '"') return this.string();
    if (!this.pass(SCALAR)) return this.unexpected("a value");
    this.pass(SPACES);
  }

  unexpected(wanted: string): string {
    WORD.lastIndex = this.at;
    const word = WORD.exec(this.text)?.[0];
    const found = word === undefined ? "the text ends" : `there is ${word === '"' ? "a string" : JSON.stringify(word)}`;
    return `expected ${wanted}, but ${found}`;
  }

  private list(close: string, item: () => string | undefined): string | undefined {
    if (this.mark(close)) return;
    do {
      const fault = item();
      if (fault) return fault;
    } while (this.mark(","));
    return this.mark(close) ? undefined : this.unexpected(`"," or "${close}"`);
  }

  private member(): string | undefined {
    if (this.text[this.at] !== '"') return this.unexpected("a key in straight double quotes");
    return this.string() ?? (this.mark(":") ? this.value() : this.unexpected('":"'));
  }

  private string(): string | undefined {
    this.at++;
    do this.pass(PLAIN_LETTERS); while (this.pass(ESCAPE));
    if (this.text[this.at] === "\\") return "a backslash in a string must be doubled, as in a Windows path";
    return this.mark('"') ? undefined : this.unexpected("the quote that ends a string");
  }

  private mark(letter: string): boolean {
    if (this.text[this.at] !== letter) return false;
    this.at++;
    return this.pass(SPACES);
  }

  private pass(pattern: RegExp): boolean {
    pattern.lastIndex = this.at;
    if (!pattern.test(this.text)) return false;
    this.at = pattern.lastIndex;
    return true;
  }
}
