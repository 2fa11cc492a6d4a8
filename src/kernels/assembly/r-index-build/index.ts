export { countNovel } from './novelty';
export { codeRuns, countRuns } from './runs';
export { chooseSamples, collectSamples, markRunEnds, replaceByBwt, spellStretches, stretchCount } from './samples';
