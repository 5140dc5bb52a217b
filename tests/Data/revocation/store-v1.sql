CREATE TABLE public.trusttools_revocations (
    id bytea NOT NULL,
    kind text NOT NULL,
    subject text NOT NULL,
    revoked_at bigint NOT NULL,
    reason text NOT NULL,
    revoked_by text NOT NULL,
    expires_at bigint
);
CREATE TABLE public.trusttools_store (
    schema_version bigint NOT NULL,
    list_id text NOT NULL,
    last_issue bigint NOT NULL
);
INSERT INTO public.trusttools_revocations VALUES ('\x3c6fc2cee59958cec36bc27825efa1127799a2b6278b0570e5e2832677ea5600', 'Biscuit', 'abababababababababababababababababababababababababababababababababababababababababababababababababababababababababababababababab', 1797821711, 'frozen', 'security', NULL);
INSERT INTO public.trusttools_store VALUES (1, 'b0808ca2-cd68-4813-bb43-e84a81329d63', 0);
ALTER TABLE ONLY public.trusttools_revocations
    ADD CONSTRAINT trusttools_revocations_pkey PRIMARY KEY (id);
