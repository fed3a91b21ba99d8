import { type Manifest, readManifest } from "../bundle/manifest.ts";
import { MANIFEST_PATH } from "../bundle/paths.ts";
import { publicKeyOf } from "../bundle/public-key.ts";
import { predecessorsOf } from "../bundle/succession.ts";
import type { Keys } from "../instance/keys.ts";
import { messageOf } from "../refusal.ts";
import { withoutCredentials } from "../system/git.ts";
import { type ServedFolder, Unreachable } from "./served-folder.ts";

const MOST_BYTES = 256 * 1024;
const ADVICE = "List the URL of the folder that pull writes.";

/** The mirror serves a manifest that this master did not sign. The message says what is wrong with it. */
export class Altered extends Error {}

/** The mirror's manifest, if this master signed it, with today's key or an earlier one. */
export async function servedManifest(folder: ServedFolder, keys: Keys): Promise<Manifest> {
  const manifest = parse(await manifestFile(folder));
  const key = publicKeyOf(keys.signing);
  if ([key, ...predecessorsOf(key, keys.succession)].includes(manifest.publicKey)) return manifest;
  throw new Altered(`Its manifest is another master's, signed by ${manifest.publicKey}.`);
}

async function manifestFile(folder: ServedFolder): Promise<Buffer> {
  const { status, location, body } = await folder.get(MANIFEST_PATH, MOST_BYTES);
  if (status !== 200 && location !== null) {
    const target = printable(withoutCredentials(location).replace(/[?#].*/, ""));
    throw new Unreachable(
      `It redirects ${MANIFEST_PATH} to ${target}, and only listed URLs are asked. List the folder's final URL.`,
    );
  }
  if (status !== 200) {
    const advice = status === 404 ? ` ${ADVICE}` : "";
    throw new Unreachable(`It answers ${MANIFEST_PATH} with the status ${status}.${advice}`);
  }
  if (!body) throw new Unreachable(`What it gives for ${MANIFEST_PATH} is too large. ${ADVICE}`);
  if (body.toString().trimStart().startsWith("<"))
    throw new Unreachable(`It answers ${MANIFEST_PATH} with a web page. ${ADVICE}`);
  return body;
}

function parse(file: Buffer): Manifest {
  try {
    return readManifest(file);
  } catch (error) {
    throw new Altered(messageOf(error));
  }
}

/** A stranger's text, on its way to a terminal, a mail or a chat. */
function printable(text: string): string {
  return text.replace(/[^\w%./:~-]/g, "").slice(0, 200);
}
