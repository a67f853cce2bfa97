import numpy as np
from mdvrp.instance import Instance
from mdvrp.solvers.driver import solve
def read(p):
    L=[l.split() for l in open(p)]; _,k,n,m=map(int,L[0]); lim=np.array(L[1:1+m],float); r=np.array([l[:5] for l in L[1+m:1+m+n+m]],float)
    return Instance("x",tuple(range(1,n+1)),tuple(range(n+1,n+m+1)),r[:n,4].copy(),r[:n,3].copy(),np.full(m,float(k)),lim[:,1].copy(),np.where(lim[:,0]>0,lim[:,0],np.inf),np.full(m,np.inf),r[:,1:3].copy())
