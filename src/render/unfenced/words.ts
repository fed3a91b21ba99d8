import type { StateInline } from "markdown-it";

/** Each begins at a sign that Markdown would take for emphasis or an escape. */
const CODE_WORDS = [
  // __init__ and __FILE__. __Note__ is left to be bold.
  /(?<!\w)__(?:[a-z][a-z\d_]{0,40}|[A-Z][A-Z\d_]{0,40})__(?!\w)/,
  // __construct(), $_GET and self._cache
  /(?<!\w)__(?=[a-z]\w{0,40}\((?![^\n_]{0,80}__(?!\w)))|(?<=\$|->|::|\b(?:self|this)\.)_{1,2}(?=[A-Za-z])/,
  /\*args\b(?!\*)|\*\*kw(?:args)?\b(?!\*)/,
  // $a*$b, 2*3 and x*y, but not un*believ*able
  /(?<=[\w)\]])\*(?=\$\w)|(?<=\d)\*\*(?=\d)/,
  /(?<=[\d)\]]|(?<![\w*])[a-z]|\$\w{1,40})\*(?=[\d(]|[a-z]\b)/,
  // src/**/*.ts, mysql_* and /* a comment */
  /(?<=\/)\*{1,2}(?=\/|\.\w)|\*\*\/\*(?=\.\w)|(?<=[a-z]_)\*(?!\*)|(?<=(?:^|\s)\/)\*(?= )|(?<= )\*(?=\/(?!\w))/,
  // C:\dir\*. In C:\\dir the backslashes are escaped already.
  /(?<=\b[A-Z]:)\\\w(?:\\\*(?!\*)|\\(?![*[\]])|[\w.$-])*/,
];
const CODE_WORD = new RegExp(CODE_WORDS.map(({ source }) => source).join("|"), "y");

/** An inline rule for markdown-it, which keeps a word of code in a sentence as it was typed. */
export function codeWord(state: StateInline, silent: boolean): boolean {
  if (!"_*\\".includes(state.src.charAt(state.pos))) return false;
  CODE_WORD.lastIndex = state.pos;
  const word = CODE_WORD.exec(state.src)?.[0];
  if (!word || state.pos + word.length > state.posMax) return false;
  if (!silent) state.pending += word;
  state.pos += word.length;
  return true;
}
