import { STREAMS } from './streams.js';
import { playStreams } from './play-streams.js';

playStreams('DASH and pages that drive MSE', STREAMS.mse);
