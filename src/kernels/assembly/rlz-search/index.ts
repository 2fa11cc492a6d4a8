export { piecesBytes, scanBlock } from './blocks';
export { pauseScan, startScan, tilesBytes, useReference, windowBytes } from './scan';
export { byteAt, readRange, scanRange } from './table';
