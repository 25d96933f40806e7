import { Renderer } from '../browser/render/worker/renderer.ts';

const renderer = new Renderer((reply) => postMessage(reply));
addEventListener('message', ({ data }) => void renderer.receive(data));
void renderer.handshake();
