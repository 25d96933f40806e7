import { CATALOGUE } from './catalogue.js';
import { playCatalogue } from './play-catalogue.js';

playCatalogue('Plain files', CATALOGUE.file);
