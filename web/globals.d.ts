// The two places where scripts that are bundled apart meet.

/** The single file's lab sets this, and the course calls it. */
declare var mountNodeLab: ((host: import("./playground/types.js").LabHost) => import("./playground/types.js").NodeLab) | undefined;

/** The student's code, in the lab's Worker. */
declare var program: (process: object, console: object, require: () => never) => void;
