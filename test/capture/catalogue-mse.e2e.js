import { CATALOGUE } from './catalogue.js';
import { playCatalogue } from './play-catalogue.js';

playCatalogue('DASH and pages that drive MSE', CATALOGUE.mse);
