import { selectAll } from "css-select";
import { DomUtils, parseDocument } from "htmlparser2";

/** The elements that match, on the page that a visitor has open. */
export const find = ({ html }, selector) => selectAll(selector, parseDocument(html));

export const textsIn = (visitor, selector) =>
  find(visitor, selector).map((each) => DomUtils.textContent(each).replace(/\s+/g, " ").trim());

export const mainText = (visitor) => textsIn(visitor, "main")[0];

/** Where the links inside those elements lead. */
export const linksIn = (visitor, selector) =>
  find(visitor, `${selector} a`).map(({ attribs }) => attribs.href);
