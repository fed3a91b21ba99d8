/** Only the ends of a longer line are read, which bounds the time that any pattern takes on it. */
const LONGEST = 240;

/** An apostrophe within a word opens no string, but the one in `f'…'` does. */
const STRING = /(?<!\\)"(?:[^"\\]|\\.)*"|(?<!\\|\w\w|[^\Wbfru])'(?:[^'\\]|\\.)*'|`[^`]*`/;
const COMMENT = /\/\*.*?(?:\*\/|$)|(?<=[\s;{}),])\/\/.*|(?<=\s)#\s.*|(?<=;)\s?(?:#|--\s).*/;
const PATTERN = /(?<=[(=,] ?)\/(?![\s*/])(?:[^/\\]|\\.){1,100}\//;
const FREE_TEXT = new RegExp(`${STRING.source}|${PATTERN.source}|(${COMMENT.source})`, "g");

const KEYWORDS = new Set(
  `abstract and as assert async auto await bool boolean break case catch chan char class clone const
   continue def default defer del do double dyn echo elif else elseif end enum except export extends
   extern final float fn for foreach from fun func function global go if impl implements import in
   include include_once inline instanceof int interface is lambda let long loop match mod mut
   namespace new not of or override package print private protected pub public raise range readonly
   require require_once return short signed static string struct switch then throw throws trait try
   type typedef typeof union unsafe unsigned use using val var virtual void volatile where while
   with xor yield`.split(/\s+/),
);
const WORD = /^\(?[A-Za-z]+(?:['’-][a-z]+)?[,.:;!?)]*$/;
const OPERAND_END = /[\w)\]"]$/;
const NOT_ASCII_LETTER = /(?![A-Za-z])\p{L}/u;

/** A line without the parts of code that may hold any text: strings become `""`, and comments go. */
export function skeletonOf(line: string): string {
  const bare = line.replace(FREE_TEXT, (_, comment) => (comment ? "" : '""')).trim();
  if (bare.length <= LONGEST) return bare;
  return bare.slice(0, LONGEST / 2) + bare.slice(-LONGEST / 2);
}

/**
 * Counts the words that follow another with no operator or keyword between. That is the rule in
 * prose of any language, and in code it happens once in a line at most, as in `Color color`.
 */
export function looseWords(skeleton: string): number {
  // Some scripts put no spaces between words, and code seldom has their letters outside strings.
  if (NOT_ASCII_LETTER.test(skeleton)) return Infinity;
  let count = 0;
  let previous = "";
  for (const word of skeleton.split(/\s+/)) {
    const followsOperand = OPERAND_END.test(previous) && !KEYWORDS.has(previous);
    if (followsOperand && WORD.test(word) && !KEYWORDS.has(word)) count++;
    previous = word;
  }
  return count;
}
