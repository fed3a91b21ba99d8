import assert from "node:assert/strict";
import { test } from "node:test";
import sharp from "sharp";
import { prepareFile } from "../../src/notes/attachments/pictures.ts";
import { refuses } from "../support/master.ts";
import { fileTypeBox, picture, spliced, steadyJpeg } from "../support/pictures.ts";

const END = [0xff, 0xd9];
const PADDING = Buffer.alloc(20);
const latin1 = (text) => Buffer.from(text, "latin1");

const baseline = await steadyJpeg();
const progressive = await steadyJpeg({ progressive: true });
const scan = baseline.indexOf(Buffer.of(0xff, 0xda));
const withEmptyScanFields = spliced(baseline, scan + 11, 3, [0, 0, 0]);
const withSegment = (text) => spliced(baseline, 2, 0, latin1(text));
const cut = (bytes, ending = []) => spliced(bytes, bytes.length >> 1, bytes.length, ending);

test("a JPEG with a harmless fault is drawn as it would be without it", async (t) => {
  const lastScan = progressive.lastIndexOf(Buffer.of(0xff, 0xc4));
  const faults = [
    ["empty fields in its scan's header", withEmptyScanFields, baseline],
    ["stray bytes in its header", spliced(baseline, scan, 0, PADDING), baseline],
    [
      "an unknown JFIF version",
      withSegment("\xff\xe0\0\x10JFIF\0\x03\0\0\0\x01\0\x01\0\0"),
      baseline,
    ],
    ["an unknown colour transform", withSegment("\xff\xee\0\x0eAdobe\0\x64\0\0\0\0\x07"), baseline],
    ["no end marker", baseline.subarray(0, -END.length), baseline],
    ["padding between scans", spliced(progressive, lastScan, 0, PADDING), progressive],
    [
      "padding at its end",
      spliced(progressive, progressive.length - 2, 0, Buffer.alloc(99)),
      progressive,
    ],
  ];
  for (const [name, faulty, sound] of faults) {
    await t.test(name, async () => {
      await assert.rejects(sharp(faulty).toBuffer(), /VipsJpeg/);
      assert.deepEqual(await prepareFile(faulty), await prepareFile(sound));
    });
  }
});

test("a TIFF with a tag of its maker's own is redrawn", async () => {
  const tiff = await sharp(baseline).tiff({ compression: "lzw" }).toBuffer();
  const orientationEntry = tiff.lastIndexOf(Buffer.of(0x12, 0x01, 3, 0));
  const withOwnTag = spliced(tiff, orientationEntry, 2, [0xe8, 0xfd]);
  await assert.rejects(sharp(withOwnTag).toBuffer());
  assert.deepEqual(await prepareFile(withOwnTag), await prepareFile(tiff));
});

test("a picture that has lost pixels is refused", async (t) => {
  const tiled = await sharp(baseline).tiff({ tile: true, compression: "deflate" }).toBuffer();
  const damaged = {
    "a cut JPEG": cut(baseline),
    "a cut JPEG with an end marker": cut(baseline, END),
    "a cut JPEG that also has a harmless fault": cut(withEmptyScanFields, END),
    "a cut progressive JPEG": cut(progressive),
    "a JPEG with a hole": spliced(baseline, baseline.length >> 1, 900),
    "a JPEG's signature alone": baseline.subarray(0, 3),
    "a cut AVIF": cut(await picture("avif", 32)),
    "a cut TIFF": cut(await picture("tiff")),
    "a TIFF with a broken tile": spliced(tiled, 8, 99, Buffer.alloc(99)),
    "an SVG behind a signature": latin1('II*\0<svg xmlns="http://www.w3.org/2000/svg"/>'),
  };
  for (const [name, bytes] of Object.entries(damaged))
    await t.test(name, () => refuses(prepareFile(bytes), "invalid_file", /damaged.*Save it as/));
});

test("a picture that cannot be redrawn is refused, with the remedy", async () => {
  const pictures = [
    [fileTypeBox("heic", "mif1", "heic"), "HEIC"],
    [fileTypeBox("hevc"), "HEIC"],
    [fileTypeBox("abcd", "isom", "mif1"), "HEIF"],
    [fileTypeBox("crx ", "isom"), "camera raw"],
    ["II*\0\x10\0\0\0CR\x02\0", "camera raw"],
    ["MM\0*\0\0\0\x08\0\x01\xc6\x12\0\x01\0\0\0\x04\x01\x04\0\0\0\0\0\0", "camera raw"],
    ["IIRO\x08\0\0\0", "camera raw"],
    ["FUJIFILMCCD-RAW ", "camera raw"],
    ["II*\0\x08\0\0\0\0\0\x0e\0\0\0", "several pages"],
    ["\0\0\0\x0cJXL \r\n\x87\n", "JPEG XL"],
    ["\xff\x0a", "JPEG XL"],
    ["\0\0\0\x0cjP  \r\n\x87\n", "JPEG 2000"],
    ["\0\0\x02TRUEVISION-XFILE.\0", "TGA"],
    ["8BPS\0\x01", "Photoshop"],
    ['<?xml version="1.0"?><svg><metadata>Here</metadata></svg>', "SVG"],
    ['<svg><image href="data:image/jpeg;base64,"/></svg>', "SVG"],
  ];
  for (const [start, name] of pictures)
    await refuses(prepareFile(latin1(start)), "invalid_file", new RegExp(`${name}.*Save it as`));
});

test("a file that only begins like a picture stays a download", async () => {
  const others = [
    "BMW and other cars",
    "II. Methods",
    "<svg><path/></svg>",
    "<html><svg><metadata>",
  ];
  for (const content of [...others.map(latin1), fileTypeBox("isom", "mp41")])
    assert.deepEqual(await prepareFile(content), { extension: "bin", content });
});
