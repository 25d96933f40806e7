export { LandmarkMatcher } from '../core/match/landmarks/landmark-matcher.ts';
