/** No font is ever looked up on a remote host. */
export const queryRemoteFonts = async () => [];
