export { piecesBytes, scanBlock } from './blocks';
export { pauseScan, scanBytes, setReference, startScan, tilesBytes, windowOf } from './scan';
export { byteAt, mostTableBytes, packTable, readRange, scanRange, unpackTable } from './table';
