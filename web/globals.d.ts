/** The student's code, which stands before the script of the lab's Worker. */
declare var program: (process: object, console: object, require: () => never) => void;
