export { piecesBytes, scanBlock } from './blocks';
export { pauseScan, startScan, tilesBytes, useReference, windowBytes } from './scan';
