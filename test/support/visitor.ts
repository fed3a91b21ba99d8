import assert from "node:assert/strict";
import { selectAll } from "css-select";
import { DomUtils, parseDocument } from "htmlparser2";
import { ADMIN } from "./master.ts";

/** A browser without a window: it keeps cookies, follows redirects, and sends a page's forms. */
export function newVisitor({ stopAt = () => false } = {}) {
  const cookies = new Map();
  const visitor = {
    setCookies: [],

    async open(location, init = {}) {
      const url = new URL(location, visitor.url);
      visitor.url = url.href;
      if (stopAt(url)) return visitor;
      const cookie = [...cookies.values()].join("; ");
      const response = await fetch(url, {
        ...init,
        headers: { cookie, ...init.headers },
        redirect: "manual",
      });
      for (const line of response.headers.getSetCookie()) {
        visitor.setCookies.push(line);
        cookies.set(line.split("=")[0], line.split(";")[0]);
      }
      Object.assign(visitor, { status: response.status, html: await response.text() });
      const next = response.headers.get("location");
      return next ? visitor.open(next) : visitor;
    },

    /** Presses the button with this text. `fields` are typed into its form. */
    press(text, fields = {}, headers = {}) {
      const buttons = selectAll("form button", parseDocument(visitor.html));
      const button = buttons.find((each) => DomUtils.textContent(each).includes(text));
      assert.ok(button, `no button "${text}" in ${visitor.html}`);
      let form = button;
      while (form.name !== "form") form = form.parent;
      const named = [...selectAll("input[type=hidden]", form), button].filter(
        ({ attribs }) => attribs.name,
      );
      const own = Object.fromEntries(named.map(({ attribs }) => [attribs.name, attribs.value]));
      const body = new URLSearchParams(
        Object.entries({ ...own, ...fields }).flatMap(([name, values]) =>
          [values].flat().map((value) => [name, value]),
        ),
      );
      const { origin } = new URL(visitor.url);
      return visitor.open(form.attribs.action, {
        method: "POST",
        body,
        headers: { origin, ...headers },
      });
    },

    /** The handle that the page says they are signed in as. */
    get handle() {
      return visitor.html.match(/<nav>.*?>@([\w.-]+)<.*<\/nav>/s)?.[1];
    },
  };
  return visitor;
}

export async function signedIn(site, handle, options) {
  const visitor = newVisitor(options);
  await visitor.open((await site.do("user link", { handle }, ADMIN)).link);
  return visitor.press("Sign in as");
}
