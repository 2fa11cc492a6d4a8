export { replaceByBwt } from '../block-sort/last-column';
export { countNovel } from './novelty';
export { codeRuns, countRuns } from './runs';
export { chooseSamples, collectSamples, markRunEnds, spellStretches, stretchCount } from './samples';
