export { LandmarkMatcher } from '../match/landmarks/landmark-matcher.ts';
