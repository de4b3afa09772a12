# Two instances and Redis on one machine, behind the nginx of nginx.conf. Only nginx faces the internet.
x-gateway: &gateway
  build: .
  restart: unless-stopped
  # Longer than the gateway's own 25 seconds.
  stop_grace_period: 30s
  read_only: true
  depends_on:
    redis:
      condition: service_healthy
  secrets: [statement, encryption-keys, admin-token]
  environment:
    TVE_BASE_URL: ${TVE_BASE_URL:?}
    TVE_DOMAIN: ${TVE_DOMAIN:?}
    TVE_REQUESTOR: ${TVE_REQUESTOR:?}
    TVE_REDIRECT_URL: ${TVE_REDIRECT_URL:?}
    TVE_SOFTWARE_STATEMENT: /run/secrets/statement
    TVE_ENCRYPTION_KEY_FILE: /run/secrets/encryption-keys
    TVE_ADMIN_TOKEN_FILE: /run/secrets/admin-token
    TVE_REDIS: redis://redis:6379
    # Where a container sees the machine's own connections come from.
    TVE_TRUSTED_PROXY: 172.28.0.1

services:
  gateway-a:
    <<: *gateway
    ports: ['127.0.0.1:8081:8080', '127.0.0.1:9091:9090']
  gateway-b:
    <<: *gateway
    ports: ['127.0.0.1:8082:8080', '127.0.0.1:9092:9090']
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --appendonly, 'yes', --appendfsync, always, --maxmemory-policy, noeviction]
    volumes: ['devices:/data']
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

networks:
  default:
    ipam:
      config: [{ subnet: 172.28.0.0/24, gateway: 172.28.0.1 }]

volumes:
  devices:

# Compose mounts these as they are, so user 1000 must be able to read them.
secrets:
  statement:
    file: statement.txt
  encryption-keys:
    file: encryption-keys.txt
  admin-token:
    file: admin-token.txt
