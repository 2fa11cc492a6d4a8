export { alignWindow } from './align';
export { pack } from './bases';
export { chainDifferences, encodePage } from './encode-page';
export { finishDifferences, listDifferences } from './list-differences';
export { endPart, indexReference, sketch } from './seeds';
