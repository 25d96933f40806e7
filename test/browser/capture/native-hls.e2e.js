import { STREAMS } from './streams.js';
import { playStreams } from './play-streams.js';

playStreams('Native HLS', STREAMS.native);
