export { DomPainter } from '../browser/render/dom/painter.ts';
