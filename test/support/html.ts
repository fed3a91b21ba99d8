import { selectAll } from "css-select";
import { DomUtils, parseDocument } from "htmlparser2";

/** The elements of the page that a visitor is on. */
export const find = ({ html }, selector) => selectAll(selector, parseDocument(html));

export const textsOf = (visitor, selector) =>
  find(visitor, selector).map((each) => DomUtils.textContent(each).replace(/\s+/g, " ").trim());

export const mainText = (visitor) => textsOf(visitor, "main")[0];
