/** Feeds the blocks of the text store to a scan: as phrases where those are long, and as text where they are not. */
import { copyPhrases, PHRASE_BYTES, PHRASE_SOURCE, readPage } from '../../../codecs/pack/decoder-kernel/phrases';
import { advance, enterScan, leaveScan, longCopy, makeRoom, scanPhrase, windowEnd } from './scan';

/** Looking a phrase up costs about as much as writing out and scanning this many bytes. */
const LOOK_UP_BYTES = 128;
// A piece of the block: its position there, its length, and the address of its bytes outside the block.
const POSITION = 0;
const SIZE = 4;
const ADDRESS = 8;
const PIECE_BYTES = 12;

export function piecesBytes(blockSize: i32): i32 {
  return PIECE_BYTES * (blockSize / LOOK_UP_BYTES + 1);
}

// @inline
function putPiece(piece: usize, position: i32, length: i32, source: usize): void {
  store<i32>(piece, position, POSITION);
  store<i32>(piece, length, SIZE);
  store<u32>(piece, <u32>source, ADDRESS);
}

/**
 * Replaces each copy from within the block by the pieces that it copies, so that none refers to the block's text.
 * Returns the end of the pieces, or 0 if they would pass `limit`.
 */
function flatten(first: usize, last: usize, out: usize, length: i32, pieces: usize, limit: usize): usize {
  let next = pieces;
  let position = 0;
  for (let phrase = first; phrase < last; phrase += PHRASE_BYTES) {
    const end = position + load<i32>(phrase);
    const source = <usize>load<u32>(phrase, PHRASE_SOURCE);
    if (source - out >= <usize>length) {
      if (next === limit) return 0;
      putPiece(next, position, end - position, source);
      next += PIECE_BYTES;
      position = end;
      continue;
    }
    let from = <i32>(source - out);
    let piece = next - PIECE_BYTES;
    while (load<i32>(piece, POSITION) > from) piece -= PIECE_BYTES;
    for (; position < end; piece += PIECE_BYTES, next += PIECE_BYTES) {
      if (next === limit) return 0;
      const skipped = from - load<i32>(piece, POSITION);
      const size = min(load<i32>(piece, SIZE) - skipped, end - position);
      putPiece(next, position, size, <usize>load<u32>(piece, ADDRESS) + <usize>skipped);
      position += size;
      from += size;
    }
  }
  return next;
}

function scanPage(
  model: usize,
  sources: usize,
  page: usize,
  pageLength: i32,
  length: i32,
  work: usize,
  pieces: usize,
): i32 {
  if (pageLength === length) return scanPhrase(page, length);
  makeRoom();
  const out = windowEnd;
  const last = readPage(model, sources, page, pageLength, out, length, work);
  const most = <usize>(length / (LOOK_UP_BYTES + longCopy()));
  const few = last - work <= most * PHRASE_BYTES;
  const end = few ? flatten(work, last, out, length, pieces, pieces + most * PIECE_BYTES) : 0;
  if (!end) {
    copyPhrases(work, last, out, length);
    advance(length);
    return length;
  }
  let written = 0;
  for (let piece = pieces; piece < end; piece += PIECE_BYTES)
    written += scanPhrase(load<u32>(piece, ADDRESS), load<i32>(piece, SIZE));
  return written;
}

/** Hands a scan the next block. Returns how many of its bytes had to be written out. */
export function scanBlock(
  scan: usize,
  model: usize,
  sources: usize,
  page: usize,
  pageLength: i32,
  length: i32,
  work: usize,
  pieces: usize,
): i32 {
  enterScan(scan);
  const written = scanPage(model, sources, page, pageLength, length, work, pieces);
  leaveScan(scan);
  return written;
}
