// Logging in changes the token, and another tab may have done so since this page was drawn.
export const csrfToken = () => document.cookie.match(/(?:^|; )csrftoken=([^;]+)/)?.[1];
