import Content from "@mirrornotes/content";
import searchTexts from "@mirrornotes/search-texts";
import { createElement, type ReactNode } from "react";
import { FILLED_BY_OTHERS, usePage, useSettings } from "./use-page.ts";

const texts = new Map(searchTexts);

/**
 * Ends the content with the notes' text, for a search. It cannot wait for the section to be
 * written, since Docusaurus lets search plugins read the built pages at that same time.
 */
export default function ContentAndSearchText(props: { children?: ReactNode }): ReactNode {
  const page = usePage();
  const { search } = useSettings();
  if (!page || !search) return createElement(Content, props);
  const text = texts.get(page.key);
  const hidden = createElement("p", {
    hidden: true,
    key: page.key,
    dangerouslySetInnerHTML: text ? { __html: text } : FILLED_BY_OTHERS,
    suppressHydrationWarning: true,
  });
  return createElement(Content, props, props.children, hidden);
}
