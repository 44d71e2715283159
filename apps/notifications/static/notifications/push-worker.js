// The service worker's part in push. It is loaded with importScripts, so it shares the worker's names.

self.addEventListener("push", (event) => {
  let news;
  try {
    news = event.data.json();
  } catch {
    // Every push must show something: iOS ends a subscription whose pushes do not.
  }
  event.waitUntil(
    self.registration.showNotification(news?.title ?? "Hospital Control", {
      body: news?.body ?? "Open Hospital Control to see what needs you.",
      tag: news?.tag ?? "alarm",
      icon: "/static/notifications/icon-192.png",
      renotify: true,
      requireInteraction: true,
      vibrate: [400, 200, 400, 200, 400],
    }),
  );
});

self.addEventListener("notificationclick", (event) => {
  event.notification.close();
  // Any open page shows the alarm, and may hold a half-typed form, so it is not sent elsewhere.
  const open = self.clients.matchAll({ type: "window", includeUncontrolled: true });
  event.waitUntil(open.then(([page]) => (page ? page.focus() : self.clients.openWindow("/"))));
});
