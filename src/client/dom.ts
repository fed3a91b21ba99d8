interface TrustedTypes {
  createPolicy(name: string, rules: Policy): Policy;
}

interface Policy {
  createHTML(html: string): string;
}

declare global {
  var trustedTypes: TrustedTypes | undefined;
  /** Set by the first copy of this script on a page. */
  var mirrornotesStarted: boolean | undefined;
}

let policy: Policy | undefined;

function htmlPolicy(): Policy {
  const rules: Policy = { createHTML: (html) => html };
  try {
    return globalThis.trustedTypes?.createPolicy("mirrornotes", rules) ?? rules;
  } catch {
    return rules;
  }
}

/** Only for HTML that the master rendered. */
export function fromHtml(html: string): DocumentFragment {
  policy ??= htmlPolicy();
  const template = document.createElement("template");
  template.innerHTML = policy.createHTML(html);
  return document.importNode(template.content, true);
}

export function elementFrom(html: string): HTMLElement {
  const element = fromHtml(html).firstElementChild;
  if (!(element instanceof HTMLElement)) throw new Error("mirrornotes: a template is empty");
  return element;
}

export function textElement(tag: string, className: string, textContent = ""): HTMLElement {
  return Object.assign(document.createElement(tag), { className, textContent });
}

export function one<Found extends HTMLElement>(root: ParentNode, selector: string): Found | null {
  return root.querySelector<Found>(selector);
}

export function all<Found extends HTMLElement>(root: ParentNode, selector: string): Found[] {
  return [...root.querySelectorAll<Found>(selector)];
}

export function idOf(article: Element): number {
  return Number(article.id.slice("note-".length));
}

/** Puts one sentence under a form, in place of the last. Without a text, it only takes that away. */
export function say(form: Element, text?: string, isProblem = false): void {
  if (form.nextElementSibling?.matches(".mn-message")) form.nextElementSibling.remove();
  if (!text) return;
  const message = textElement("p", isProblem ? "mn-message mn-problem" : "mn-message", text);
  message.role = "alert";
  form.after(message);
  message.scrollIntoView({ block: "nearest" });
}

/** Takes the keyboard and the screen reader to an element that is no control. */
export function focusOn(element: HTMLElement | null, options?: FocusOptions): void {
  element?.setAttribute("tabindex", "-1");
  element?.focus(options);
}
