import * as signs from "./signs.ts";
import { looseWords, skeletonOf } from "./skeleton.ts";

/** What a line is when read by itself. `signs.ts` describes the kinds between code and prose. */
export type LineKind = "code" | "prompt" | "setting" | "fragment" | "comment" | "prose";

const MARKDOWN_START = /^(?:[-+*] |\d{1,9}[.)] |>|\||`|#+ |!?\[[^\]]*\][(:]|\*\*?\w[^*]*\*|~~)/;
const LINK = /\]\((?:https?:|mailto:)/;
const SENTENCE_END = /(?:[\p{L})"]\.|[\p{L})][!?]|[。！？：])$/u;
const SMALL_WORD = / (?:the|is|are|was|will|does|you|it|this|that|with|for|and|but|then|if|to) /;
/** `npm install fails here` may be a command or a complaint. */
const ONLY_WORDS = /^(?!sudo )\p{Ll}+(?: \p{L}+){3,}$/u;
/** A line that begins as code and goes on to talk about it. */
const REMARK = / (?:is(?! not | null$| nil$)|the|this|you|does|will) [a-z][a-z ]*$/;

/** For a line without its indentation. */
export function kindOf(line: string): LineKind {
  if (signs.PLAIN_START.test(line)) return "prose";
  if (signs.UNMISTAKABLE.test(line)) return "code";
  if (signs.COMMENT.test(line)) return "comment";
  const skeleton = skeletonOf(line);
  if (signs.PROMPT.test(skeleton) && !SENTENCE_END.test(skeleton)) return "prompt";
  if (MARKDOWN_START.test(line) || LINK.test(skeleton) || SENTENCE_END.test(skeleton)) {
    return "prose";
  }
  if (signs.TAGS.test(skeleton)) return "code";
  if (!SMALL_WORD.test(skeleton)) {
    if (signs.COMMAND.test(skeleton)) return ONLY_WORDS.test(skeleton) ? "setting" : "code";
    if (signs.WITH_OPTION.test(skeleton)) return "setting";
    if (signs.CLAUSE.test(skeleton)) return "fragment";
  }

  const loose = looseWords(skeleton);
  if (loose > 2 || REMARK.test(skeleton)) return "prose";
  const mayDeclare = /[={]|^[a-z]+ .+\(/.test(skeleton);
  if (loose <= (mayDeclare ? 1 : 0) && signs.STATEMENT.test(skeleton)) return "code";
  if (loose === 2) return skeleton.endsWith("{") ? "fragment" : "prose";
  if (signs.SETTING.test(skeleton) && !line.includes("`")) return "setting";
  return signs.FRAGMENT.test(skeleton) ? "fragment" : "prose";
}

/** Tells a remark from a program's output, or from the rest of a statement. */
export function isSentence(line: string): boolean {
  const isFinished = SENTENCE_END.test(line) || line.endsWith(":");
  const loose = looseWords(skeletonOf(line));
  return (isFinished && loose > 0) || (loose > 3 && SMALL_WORD.test(line)) || /^#+ /.test(line);
}
