// A target has `seeds()`, which are valid inputs; `mutate(seed, random)`, which gives bytes or text; and `run(bytes)`.
import catalogue from './catalogue-targets.js';
import containers from './container-targets.js';
import douki from './douki-targets.js';
import subtitles from './subtitle-targets.js';

export default { ...douki, ...catalogue, ...containers, ...subtitles };
