import bitIterator, { type Bits } from "unbzip2-stream/lib/bit_iterator.js";
import bzip2 from "unbzip2-stream/lib/bzip2.js";

const BLOCK_UNIT = 100_000;
/** The decoder cannot wait for input, so more than the longest packed block is read ahead. */
const READ_AHEAD = 2 * 1024 * 1024;
const PIECE_BYTES = 64 * 1024;

/**
 * Unpacks one block at a time, which is at most 46 MB. The package's own stream unpacks every
 * block that it has been given before it lets any be read, and a block can be as short as 30 bytes.
 */
export async function* outOfBzip2(packed: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
  const source = packed[Symbol.asyncIterator]();
  const waiting: Buffer[] = [];
  let received = 0;
  async function hasMoreThan(used: number): Promise<boolean> {
    while (received - used < READ_AHEAD) {
      const next = await source.next();
      if (next.done) break;
      waiting.push(next.value);
      received += next.value.length;
    }
    return received > used;
  }

  await hasMoreThan(0);
  const bits = bitIterator(() => {
    const chunk = waiting.shift();
    if (!chunk) throw new Error("unexpected end of file");
    return chunk;
  });
  // Parallel packers write several streams into one file.
  while (await hasMoreThan(bits.bytesRead)) {
    const workspace = new Int32Array(BLOCK_UNIT * bzip2.header(bits));
    let checksum: number | null = 0;
    while (checksum !== null) {
      await hasMoreThan(bits.bytesRead);
      const block = readBlock(bits, workspace, checksum);
      checksum = block.checksum;
      yield* block.pieces;
    }
  }
}

interface Block {
  pieces: Buffer[];
  checksum: number | null;
}

function readBlock(bits: Bits, workspace: Int32Array, before: number): Block {
  const pieces: Buffer[] = [];
  let piece = Buffer.alloc(PIECE_BYTES);
  let length = 0;
  const write = (byte: number): void => {
    if (length === PIECE_BYTES) {
      pieces.push(piece);
      piece = Buffer.alloc(PIECE_BYTES);
      length = 0;
    }
    piece[length] = byte;
    length += 1;
  };
  const checksum = bzip2.decompress(bits, write, workspace, workspace.length, before);
  if (length > 0) pieces.push(piece.subarray(0, length));
  return { pieces, checksum };
}
