import { randomBytes } from "node:crypto";
import sharp from "sharp";

/** Noise, which no format can make small. It says where it was taken. */
export function picture(format = "png", side = 64) {
  return sharp(randomBytes(side * side * 3), { raw: { width: side, height: side, channels: 3 } })
    .withExif({ IFD0: { Artist: "zqxsecret" } })
    .toFormat(format)
    .toBuffer();
}
