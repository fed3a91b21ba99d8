/**
 * Someone at an IP address of their own, who keeps cookies and sends a form's `csrf` back as a
 * browser would. They follow no redirect, so nothing but the master is ever asked.
 */
export function newVisitor(ip) {
  const cookies = new Map();
  let csrf = "";

  function bodyOf({ json, form, upload, bytes }) {
    if (json) return { type: "application/json", body: JSON.stringify(json) };
    if (bytes !== undefined) return { type: "application/octet-stream", body: bytes };
    if (!form) return {};
    const body = upload ? new FormData() : new URLSearchParams();
    for (const [name, value] of Object.entries({ csrf, ...form })) body.append(name, value);
    if (upload) body.append("file", new Blob([Buffer.from(upload.base64, "base64")]), upload.name);
    return { body };
  }

  return async function send(address, step) {
    const [method, path] = step.request.split(" ");
    const { type, body } = bodyOf(step);
    const response = await fetch(address + path, {
      method,
      body,
      redirect: "manual",
      headers: {
        "x-forwarded-for": ip,
        cookie: [...cookies.values()].join("; "),
        ...(type && { "content-type": type }),
        ...(step.token && { authorization: `Bearer ${step.token}` }),
        ...step.headers,
      },
    });
    const text = await response.text();
    const given = response.headers.getSetCookie().map((line) => line.split(";")[0]);
    for (const cookie of given) cookies.set(cookie.split("=")[0], cookie);
    csrf = text.match(/name="csrf" value="([^"]+)"/)?.[1] ?? csrf;
    return { response, text };
  };
}
