import { once } from "node:events";
import { text } from "node:stream/consumers";
import { SMTPServer } from "smtp-server";
import { cleanUp } from "./master.ts";

const unquoted = (mail) =>
  mail
    .replace(/=\r\n/g, "")
    .replace(/=([\dA-F]{2})/g, (_, hex) => String.fromCharCode(Number.parseInt(hex, 16)));

const answerOf = (line) =>
  line ? Object.assign(new Error(line.slice(4)), { responseCode: Number(line.slice(0, 3)) }) : null;

/**
 * A real SMTP server on loopback, which puts all mail off while `isDown`. `answers` may hold a line
 * with which it refuses `from`, `to` or `data`, and `afterData` is awaited before it answers a text.
 * With `tls` it offers STARTTLS, with a self-signed certificate.
 */
export async function startSmtp(t, { tls = false } = {}) {
  const smtp = { mails: [], logins: [], isDown: false, answers: {}, afterData() {} };
  const server = new SMTPServer({
    disabledCommands: tls ? [] : ["STARTTLS"],
    disableReverseLookup: true,
    allowInsecureAuth: true,
    closeTimeout: 100,
    onAuth({ username, password }, { secure }, done) {
      smtp.logins.push({ secure });
      if (password === "p@ss") done(null, { user: username });
      else done(new Error("wrong password"));
    },
    onMailFrom: (_address, _session, done) => done(answerOf(smtp.answers.from)),
    onRcptTo: ({ address }, _session, done) =>
      done(answerOf(smtp.isDown ? `452 no room for ${address}` : smtp.answers.to)),
    async onData(stream, { envelope }, done) {
      const mail = {
        to: envelope.rcptTo.map(({ address }) => address),
        text: unquoted(await text(stream)),
      };
      smtp.mails.push(mail);
      await smtp.afterData(mail);
      done(answerOf(smtp.answers.data));
    },
  });
  // A client that turns the certificate down shows here as an error.
  server.on("error", () => {});
  await once(server.listen(0, "127.0.0.1"), "listening");
  cleanUp(t, () => new Promise((resolve) => server.close(resolve)));
  smtp.url = `smtp://notes:p%40ss@127.0.0.1:${server.server.address().port}`;
  return smtp;
}

export const linkIn = (mail) => mail.match(/http\S+token=[\w-]+/)[0];
