// What the panel asks of the one video that the viewer means. Both ways it is JSON, since that may be in another frame.
import type { Controller } from '../player/controller.ts';
import { sectionFileName, subtitlesFileName } from '../player/save-file.ts';
import { fromBase64, toBase64 } from './base64.ts';
import type { Lines } from './status.ts';

export type VideoRequest =
  | { type: 'script' }
  | { type: 'section' }
  | { type: 'lines' }
  | { type: 'remove' }
  | { type: 'spoken'; line: number }
  | { type: 'add'; name: string; base64: string };

interface Answers {
  script: { script: string; fileName: string };
  section: { base64: string; fileName: string };
  lines: Lines;
  remove: null;
  spoken: null;
  add: null;
}

export type Answer<Request extends VideoRequest = VideoRequest> = Answers[Request['type']];

export async function answer(request: VideoRequest, video: HTMLVideoElement, controller: Controller): Promise<Answer> {
  switch (request.type) {
    case 'script':
      return { script: await controller.exportSubtitles(), fileName: subtitlesFileName(video) };
    case 'section': {
      const section = new Blob([(await controller.exportSection()) as BlobPart]);
      return { base64: await toBase64(section), fileName: sectionFileName(video) };
    }
    case 'lines':
      return { all: controller.lines, current: controller.currentLine };
    case 'remove':
      controller.removeSubtitles(controller.state.subtitles.find(({ shown }) => shown)?.name);
      return null;
    case 'spoken':
      await controller.spokenNow(controller.lines[request.line]);
      return null;
    case 'add':
      await controller.addViewersFiles([new File([fromBase64(request.base64)], request.name)]);
      return null;
  }
}
