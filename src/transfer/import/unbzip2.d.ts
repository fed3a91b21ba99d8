// The parts of the package below its stream, which come without types.

declare module "unbzip2-stream/lib/bit_iterator.js" {
  export interface Bits {
    bytesRead: number;
  }
  export default function bitIterator(nextBuffer: () => Buffer | undefined): Bits;
}

declare module "unbzip2-stream/lib/bzip2.js" {
  import type { Bits } from "unbzip2-stream/lib/bit_iterator.js";

  const bzip2: {
    /** Gives the size of the stream's blocks, in units of 100,000 bytes. */
    header(bits: Bits): number;
    /** Reads one block. Gives the checksum so far, or `null` at the end of the stream. */
    decompress(
      bits: Bits,
      write: (byte: number) => void,
      workspace: Int32Array,
      size: number,
      checksum: number,
    ): number | null;
  };
  export default bzip2;
}
