// Generated from the Rust types by src/course/playground/wire.rs. Do not edit.

export const INTRODUCE = 0;
export const OFFER = 1;
export const ANSWER = 2;
export const REPORT = 3;
export const SEEN = 4;
export const NOTICE = 5;
export const NOTED = 6;
export const MISSED = 7;

export const SENT = 0;
export const RESENT = 1;
export const REPEATED = 2;
export const ARRIVED = 3;
export const DISCARDED = 4;
export const LOST = 5;

export const RULE = 0;
export const MIRRORED_RULE = 1;
export const CRASH = 2;

export const SCHEDULER = -1;
export const OBSERVER = -2;
