import { CATALOGUE } from './catalogue.js';
import { playCatalogue } from './play-catalogue.js';

playCatalogue('WebAudio', CATALOGUE.webaudio);
