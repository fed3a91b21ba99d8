import type { MarkdownIt, StateCore, Token } from "markdown-it";

// A short text can ask for a vast table, or for one long link thousands of times. These bounds
// count rather than time the work, so that a text renders the same on every machine.

const MOST_LINES = 3000;
const MOST_TOKENS = 8000;
/** A list takes two levels. markdown-it itself would drop whatever lies deeper. */
const DEEPEST = 20;
const MOST_ATTRIBUTE_CHARACTERS = 200_000;

export class TooIntricate extends Error {}

/** Makes the engine throw `TooIntricate` as soon as a text passes a bound. */
export function bound(engine: MarkdownIt): void {
  let tokens = 0;

  function counted(token: Token): Token {
    tokens += 1;
    if (tokens > MOST_TOKENS) throw new TooIntricate();
    return token;
  }

  engine.set({ maxNesting: DEEPEST + 1 });
  engine.core.ruler.after("normalize", "start counting", ({ src }: StateCore) => {
    tokens = 0;
    if (src.split("\n").length > MOST_LINES) throw new TooIntricate();
  });
  engine.block.State = class extends engine.block.State {
    override push(type: string, tag: string, nesting: Token["nesting"]): Token {
      const token = super.push(type, tag, nesting);
      if (this.level > DEEPEST) throw new TooIntricate();
      return counted(token);
    }
  };
  engine.inline.State = class extends engine.inline.State {
    override push(type: string, tag: string, nesting: Token["nesting"]): Token {
      return counted(super.push(type, tag, nesting));
    }
  };
  engine.core.ruler.after("inline", "weigh links", (state: StateCore) => {
    const attributes = state.tokens
      .flatMap(({ children }) => children ?? [])
      .flatMap(({ attrs }) => attrs ?? []);
    const length = attributes.reduce((sum, [, value]) => sum + String(value).length, 0);
    if (length > MOST_ATTRIBUTE_CHARACTERS) throw new TooIntricate();
  });
}
