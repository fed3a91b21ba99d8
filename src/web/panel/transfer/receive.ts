import type { IncomingMessage } from "node:http";
import type { BusboyFileStream, BusboyInstance } from "@fastify/busboy";
import type { FastifyRequest } from "fastify";
import { LIMITS } from "../../../limits.ts";
import { machineFault, Refusal } from "../../../refusal.ts";
import { SENT_CSRF, type Visit } from "../../visit.ts";
import { Upload } from "./upload.ts";

interface FilePart {
  csrf: string;
  name: string;
  content: BusboyFileStream;
}

/** Streams a form's file to disk. The form's token comes before the file, and is checked before a byte is kept. */
export async function receiveUpload(visit: Visit, request: FastifyRequest): Promise<Upload> {
  const { raw, headers } = request;
  const { Busboy } = await import("@fastify/busboy");
  let upload: Upload | undefined;
  try {
    if (Number(headers["content-length"]) > LIMITS.importBytes) throw tooLarge(visit);
    const parser = new Busboy({
      headers: { "content-type": headers["content-type"] ?? "" },
      limits: { files: 1, fields: 10, fieldSize: 1000, fileSize: LIMITS.importBytes },
    });
    const { csrf, name, content } = await filePartOf(raw, parser);
    request.setDecorator(SENT_CSRF, csrf);
    visit.requireOwnForm();
    if (name === "") throw noFile(visit);
    upload = new Upload(name);
    await upload.receive(content);
    if (content.truncated) throw tooLarge(visit);
    return upload;
  } catch (error) {
    await upload?.discard();
    throw error instanceof Refusal ? error : (machineFault(error) ?? noFile(visit));
  } finally {
    raw.unpipe().resume();
  }
}

function filePartOf(request: IncomingMessage, parser: BusboyInstance): Promise<FilePart> {
  return new Promise((resolve, reject) => {
    let csrf = "";
    let file: BusboyFileStream | undefined;
    const fail = (error: unknown): void => {
      file?.destroy();
      reject(error);
    };
    parser.on("field", (name, value) => {
      if (name === "csrf") csrf = value;
    });
    parser.on("file", (_field, content, name = "") => {
      file = content.on("error", fail);
      resolve({ csrf, name, content });
    });
    parser.on("error", fail).on("finish", () => reject(new Error("the form has no file")));
    if (request.destroyed) fail(new Error("the sender has left"));
    request.on("error", fail).pipe(parser);
  });
}

function noFile(visit: Visit): Refusal {
  return new Refusal("invalid_request", visit.t("panel.transfer.noFile"));
}

function tooLarge(visit: Visit): Refusal {
  const size = LIMITS.importBytes / 2 ** 30;
  return new Refusal("request_too_large", visit.t("panel.transfer.tooLarge", { size }));
}
