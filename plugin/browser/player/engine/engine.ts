import { toFailure, type Addressed, type ImportModule, type SessionReply, type SessionRequest } from './protocol.ts';
import { Session } from './session.ts';

/** Makes an engine, on whichever thread calls this, and returns the function that takes its requests. */
export function createEngine(
  reply: (reply: Addressed<SessionReply>) => void,
  importModule: ImportModule,
): (request: Addressed<SessionRequest>) => void {
  const sessions = new Map<number, Session>();
  return (request) => {
    const { session } = request;
    try {
      if (request.type === 'open') {
        sessions.set(session, new Session((message) => reply({ ...message, session }), importModule));
      } else if (request.type === 'close') {
        sessions.get(session)?.close();
        sessions.delete(session);
      } else {
        sessions.get(session)?.receive(request);
      }
    } catch (error) {
      reply({ session, type: 'failure', failure: toFailure(error) });
    }
  };
}
