# Build it in a folder whose package.json and package-lock.json hold tve-enabler, xstate and redis.
FROM node:22-slim
ENV NODE_ENV=production
WORKDIR /app
COPY package.json package-lock.json *.tgz ./
RUN npm ci --omit=dev --ignore-scripts && npm cache clean --force
USER node
EXPOSE 8080 9090
HEALTHCHECK --interval=10s --timeout=5s \
  CMD ["node", "-e", "fetch('http://127.0.0.1:9090/ready').then(({ ok }) => process.exit(ok ? 0 : 1))"]
# With no shell and no npx in between, the gateway gets SIGTERM itself.
ENTRYPOINT ["node", "node_modules/.bin/tve-enabler", "gateway", "--json"]
CMD ["--host", "0.0.0.0", "--port", "8080", "--admin-host", "0.0.0.0", "--admin-port", "9090"]
