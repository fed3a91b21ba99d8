import pLimit from "p-limit";
import { LIMITS } from "../../limits.ts";
import { messageOf, Refusal } from "../../refusal.ts";

const LONGEST_SIDE = 2560;
const THUMBNAIL_SIDE = 480;
const PATIENCE_SECONDS = 10;

/** Nothing else reaches a decoder, whatever it is called. */
const SIGNATURES = [
  ["png", /^\x89PNG\r\n/],
  ["jpg", /^\xff\xd8\xff/],
  ["gif", /^GIF8[79]a/],
  ["webp", /^RIFF.{4}WEBP/s],
] as const;

/** A large picture takes much memory, so they are decoded one at a time. */
const inTurn = pLimit(1);

export interface Prepared {
  extension: string;
  content: Buffer;
  thumbnail?: { content: Buffer; width: number; height: number };
}

/** A picture is drawn anew from its pixels, so nothing else that the file held comes along. */
export async function prepareFile(bytes: Buffer): Promise<Prepared> {
  const start = bytes.toString("latin1", 0, 12);
  const extension = SIGNATURES.find(([, signature]) => signature.test(start))?.[0];
  if (!extension) return { extension: "bin", content: bytes };

  const { default: sharp } = await import("sharp");
  const within = (side: number, animated: boolean) =>
    sharp(bytes, { animated, limitInputPixels: LIMITS.picturePixels, autoOrient: true })
      .timeout({ seconds: PATIENCE_SECONDS })
      .resize(side, side, { fit: "inside", withoutEnlargement: true });
  return inTurn(async () => {
    const content = await within(LONGEST_SIDE, true)
      .toFormat(extension === "jpg" ? "jpeg" : extension)
      .toBuffer();
    const { data, info } = await within(THUMBNAIL_SIDE, false)
      .webp()
      .toBuffer({ resolveWithObject: true });
    return {
      extension,
      content,
      thumbnail: { content: data, width: info.width, height: info.height },
    };
  }).catch((error) => {
    const cause = /pixel limit/.test(messageOf(error))
      ? `has over ${LIMITS.picturePixels} pixels. Make it smaller`
      : "is damaged, or too intricate to redraw";
    throw new Refusal("invalid_file", `The picture ${cause}.`);
  });
}
