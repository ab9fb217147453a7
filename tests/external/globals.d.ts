// netknit joins a page's modules into one script, so a test that runs in the page can reach these.

declare const player: typeof import("../../web/page/player.js").player;
declare const playground: typeof import("../../web/playground/playground.js").playground;
declare const coversCircle: typeof import("../../web/page/label-layout.js").coversCircle;
declare const coversLine: typeof import("../../web/page/label-layout.js").coversLine;
declare const LOST: number, REPEATED: number, RESENT: number;
declare const link: typeof import("../../web/page/controls.js").link;
