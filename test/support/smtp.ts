import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { cleanUp } from "./master.ts";

const unquoted = (mail) =>
  mail
    .replace(/=\r\n/g, "")
    .replace(/=([\dA-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));

/** A real SMTP server on loopback, which refuses all mail while `isDown`. */
export async function startSmtp(t) {
  const smtp = { mails: [], isDown: false };
  const server = new SMTPServer({
    disabledCommands: ["STARTTLS"],
    disableReverseLookup: true,
    allowInsecureAuth: true,
    closeTimeout: 100,
    onAuth: ({ username, password }, _session, done) =>
      password === "p@ss" ? done(null, { user: username }) : done(new Error("wrong password")),
    onRcptTo: ({ address }, _session, done) =>
      done(smtp.isDown ? new Error(`no room for ${address}`) : null),
    async onData(stream, { envelope }, done) {
      smtp.mails.push({
        to: envelope.rcptTo.map(({ address }) => address),
        text: unquoted(await text(stream)),
      });
      done();
    },
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanUp(t, () => new Promise((resolve) => server.close(resolve)));
  smtp.url = `smtp://notes:p%40ss@127.0.0.1:${server.server.address().port}`;
  return smtp;
}

export const linkIn = (mail) => mail.match(/http\S+token=[\w-]+/)[0];
