import Paginator from "@mirrornotes/paginator";
import { createElement, Fragment, type ReactNode } from "react";
import { placeholderAttributes } from "../page.ts";
import { FILLED_BY_OTHERS, usePage } from "./use-page.ts";

/** This place is outside the page's `<article>`, which is what search plugins and DocSearch read. */
export default function NotesAndPaginator(props: object): ReactNode {
  const page = usePage();
  const placeholder =
    page &&
    createElement("div", {
      ...placeholderAttributes(page),
      key: page.key,
      dangerouslySetInnerHTML: FILLED_BY_OTHERS,
      suppressHydrationWarning: true,
    });
  return createElement(Fragment, null, placeholder, createElement(Paginator, props));
}
