import { FEATURES_VERSION, SLOTS } from "./features.ts";

/** Both tables are by slot. Slots are hashes of features, so a model holds no text. */
export interface Model {
  weights: Float32Array;
  /** In how many of a thousand good texts of the starter's sources a feature is, up to 255. */
  commonness: Uint8Array;
}

const HEADER_BYTES = 8;
const LENGTH_AT = 4;
const ENTRY_BYTES = 4;
const WEIGHT_AT = 1;
const COMMONNESS_AT = 3;
const LONGEST_GAP = 0xff;
const STEPS_PER_UNIT = 2048;
const MOST_STEPS = 0x7fff;

/**
 * The version of the features and the length in bytes. Then an entry for each slot in use: how far it is from
 * the last one, its weight and its commonness. All is little-endian.
 */
export function encodeModel({ weights, commonness }: Model): Buffer {
  const buffer = Buffer.alloc(HEADER_BYTES + SLOTS * ENTRY_BYTES);
  let length = HEADER_BYTES;
  let last = 0;
  for (let slot = 0; slot < SLOTS; slot++) {
    const steps = Math.round((weights[slot] ?? 0) * STEPS_PER_UNIT);
    if (steps === 0 && commonness[slot] === 0 && slot - last < LONGEST_GAP) continue;
    buffer.writeUInt8(slot - last, length);
    buffer.writeInt16LE(Math.max(-MOST_STEPS, Math.min(MOST_STEPS, steps)), length + WEIGHT_AT);
    buffer.writeUInt8(commonness[slot] ?? 0, length + COMMONNESS_AT);
    length += ENTRY_BYTES;
    last = slot;
  }
  buffer.writeUInt32LE(FEATURES_VERSION);
  buffer.writeUInt32LE(length, LENGTH_AT);
  return buffer.subarray(0, length);
}

/** Undefined for another version of the features, or bytes that are no model. */
export function decodeModel(buffer: Buffer): Model | undefined {
  const { length } = buffer;
  if (length < HEADER_BYTES || length % ENTRY_BYTES !== 0) return undefined;
  const view = new DataView(buffer.buffer, buffer.byteOffset, length);
  if (view.getUint32(0, true) !== FEATURES_VERSION) return undefined;
  if (view.getUint32(LENGTH_AT, true) !== length) return undefined;

  const weights = new Float32Array(SLOTS);
  const commonness = new Uint8Array(SLOTS);
  let slot = 0;
  for (let at = HEADER_BYTES; at < length; at += ENTRY_BYTES) {
    slot += view.getUint8(at);
    weights[slot] = view.getInt16(at + WEIGHT_AT, true) / STEPS_PER_UNIT;
    commonness[slot] = view.getUint8(at + COMMONNESS_AT);
  }
  return slot < SLOTS ? { weights, commonness } : undefined;
}
