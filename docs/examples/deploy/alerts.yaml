# Prometheus's rules for a job named tve that scrapes each instance's admin port. The runbook has a section for each.
groups:
  - name: tve-gateway
    rules:
      - alert: InstanceDown
        expr: up{job="tve"} == 0
        for: 2m
      - alert: StoreFailing
        expr: sum(rate(tve_errors_total{code="storage_error"}[1m])) > 0
        for: 1m
      - alert: StoreSlow
        expr: histogram_quantile(0.99, sum by (le) (rate(tve_store_seconds_bucket[5m]))) > 0.1
        for: 5m
      - alert: AdobeFailing
        expr: >-
          max(tve_breaker_state{state="closed"} == bool 0) > 0
          or sum(rate(tve_service_seconds_count{status=~"5xx|none"}[2m])) / sum(rate(tve_service_seconds_count[2m])) > 0.05
        for: 2m
      - alert: AdobeRefusesUs
        expr: sum(rate(tve_service_seconds_count{endpoint="register", status="4xx"}[5m])) > 0
        for: 2m
      - alert: LoginsNotFinishing
        expr: >-
          sum by (requestor) (increase(tve_logins_total{stage="begun"}[30m])) > 50
          and sum by (requestor) (increase(tve_logins_total{stage="finished"}[30m]))
          < 0.2 * sum by (requestor) (increase(tve_logins_total{stage="begun"}[30m]))
      - alert: SheddingLoad
        expr: sum(rate(tve_refusals_total{limit=~"openRequests|bodyBytes"}[1m])) > 0
        for: 1m
      - alert: AddressesHeldBack
        expr: sum(rate(tve_answers_total{status="429"}[5m])) / sum(rate(tve_answers_total[5m])) > 0.02
        for: 5m
      - alert: GatewayErrors
        expr: sum(rate(tve_answers_total{status="500"}[5m])) > 0
