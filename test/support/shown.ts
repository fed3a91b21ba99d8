import { selectAll } from "css-select";
import { DomUtils, parseDocument } from "htmlparser2";

/** The text of each element that matches, on the page that a visitor has open. */
export const textsIn = ({ html }, selector) =>
  selectAll(selector, parseDocument(html)).map((each) => DomUtils.textContent(each).trim());

/** Where the links inside those elements lead. */
export const linksIn = ({ html }, selector) =>
  selectAll(`${selector} a`, parseDocument(html)).map(({ attribs }) => attribs.href);
